"""Write the files: HTML, PDF, the workbook, the calendar and CSV."""
