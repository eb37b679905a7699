"""Which known returns chain is like ours?"""
