names = ['machine', 'memory', 'ordering', 'parallel']
