"""The worksheet rows that the ACR methodologies share."""
