//! `build`.

use super::options::js_names;
use crate::write::BuildOptions;

js_names!(BuildOptions {
    "draft" => is_draft,
    "keepBcc" => keeps_bcc,
});
