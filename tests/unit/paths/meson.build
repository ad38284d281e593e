names = ['router']
extra = [declare_dependency(link_with: static_library('answers', 'answers.c', dependencies: support))]
