"""Networks, and the clearing fixed point that every paper shares."""
