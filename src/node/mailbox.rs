//! `extractMailbox` and the `mailsift` command.
