"""One module for each screen. `editdesk.tui.registry` lists them."""
