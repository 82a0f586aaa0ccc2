"""Raw sheets to clean tables, one module a job."""
