"""What the three ACR methodologies share."""
