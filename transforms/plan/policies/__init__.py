"""Price each way of maintaining an item, at any interval."""
