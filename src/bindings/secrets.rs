//! Lets the shell hide secrets in addresses as reports do.

use napi_derive::napi;

#[napi(catch_unwind)]
pub fn without_secrets(text: String) -> String {
    crate::secrets::without_secrets(&text)
}
