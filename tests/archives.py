import tarfile


def extract(archive, folder):
    """One of the project's own archives. Python before 3.11.4, such as Debian 12's, has no filters."""
    with tarfile.open(archive) as opened:
        opened.extraction_filter = getattr(tarfile, "data_filter", None)
        opened.extractall(folder)
