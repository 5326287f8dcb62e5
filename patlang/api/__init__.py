"""The functions that `patlang` exports. Each module imports only the engines that it needs."""
