"""The clusterings that honour weights and marks, and name each cluster after its oldest member."""
