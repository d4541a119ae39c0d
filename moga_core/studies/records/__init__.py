"""What the records of a study file are made of. The file and the analyses, which write their own records, share it."""
