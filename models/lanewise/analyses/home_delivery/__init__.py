"""How many vans do our promised times need?"""
