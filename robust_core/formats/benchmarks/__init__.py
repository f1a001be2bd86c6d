"""The researchers' instance files: PSPLIB and Patterson."""
