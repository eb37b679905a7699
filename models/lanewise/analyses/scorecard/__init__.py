"""Where is our returns chain weakest?"""
