"""What several views are built on. It is no view itself."""
