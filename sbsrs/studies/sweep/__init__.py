"""Many runs over a grid of settings, and the advice that follows from them."""
