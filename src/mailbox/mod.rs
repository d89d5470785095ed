//! Many messages: mbox files and folders, read on all cores.
