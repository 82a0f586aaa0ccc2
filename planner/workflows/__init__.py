"""The jobs that buttons, commands and Python calls share: tables in, a Report out."""
