"""Forecast the next month and year, and score the forecasts that the past would have had."""
