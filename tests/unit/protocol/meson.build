names = ['json', 'number', 'text']
