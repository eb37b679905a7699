"""Can our fixed tours be bettered?"""
