"""More roll cages, or faster returns?"""
