"""Files that ship with the application: samples, icons and templates."""
