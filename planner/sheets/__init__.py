"""What a result sheet is, how it looks, and how it is saved as .xlsx or CSV."""
