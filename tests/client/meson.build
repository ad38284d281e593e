names = ['commands', 'control', 'faults', 'library', 'lines', 'messages', 'reply']
extra = [client_commands, declare_dependency(link_with: libroadq)]
