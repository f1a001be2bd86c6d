"""What a plan is handed on as: tables, a workbook, MS Project XML, a report, a graph."""
