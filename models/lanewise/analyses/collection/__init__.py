"""On which days should we collect where?"""
