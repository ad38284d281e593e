names = ['answers', 'cache', 'explain', 'failures', 'protocol', 'values']
