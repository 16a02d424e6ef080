"""Problems that reduce to `prony`: sparse interpolation and Waring decomposition."""
