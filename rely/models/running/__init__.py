"""Where solver runs take place: folders, processes, this machine or a cluster."""
