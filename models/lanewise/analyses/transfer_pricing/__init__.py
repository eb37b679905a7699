"""The price, fee and late penalty that align a supplier and a buyer."""
