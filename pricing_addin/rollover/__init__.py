"""From one year to the next: the new workbook, what it still needs, and the change in price."""
