names = ['closure', 'curfew_tables', 'upgrade']
