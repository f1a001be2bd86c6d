"""The frame round the views: main window, menus, notices, dialogs and the manual."""
