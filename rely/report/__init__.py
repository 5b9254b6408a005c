"""The writers: terminal, .RTI, .MTI, .PTI and HTML. They see results and nothing else."""
