//! `satisfies` as a bare N-API callback. The borrow tracking in a `#[napi]` wrapper, which strings do not need, would
//! be a quarter of this call.

use std::panic::catch_unwind;
use std::ptr::null_mut;

use napi::bindgen_prelude::{FnArgs, FromNapiValue, Function, ToNapiValue};
use napi::{Env, JsError, JsString, check_status, sys};
use napi_derive::napi;

use super::range::satisfies;

type Satisfies<'env> = Function<'env, FnArgs<(String, String, u32)>, bool>;

#[napi(catch_unwind, ts_return_type = "(version: string, range: string, flags: number) => boolean")]
pub fn create_satisfies(env: &Env) -> napi::Result<Satisfies<'_>> {
    env.create_function("satisfies", callback)
}

unsafe extern "C" fn callback(env: sys::napi_env, info: sys::napi_callback_info) -> sys::napi_value {
    // SAFETY: Node passes a live environment and the information of this very call.
    let outcome = catch_unwind(|| unsafe { call(env, info) });
    outcome.unwrap_or_else(|_| Err(napi::Error::from_reason("a bug in peer-resolve, please report it"))).unwrap_or_else(
        |error| {
            // SAFETY: as above.
            unsafe { JsError::from(error).throw_into(env) };
            null_mut()
        },
    )
}

/// # Safety
/// `env` and `info` must be those of the running callback.
#[inline]
unsafe fn call(env: sys::napi_env, info: sys::napi_callback_info) -> napi::Result<sys::napi_value> {
    let mut arguments = [null_mut(); 3];
    let mut count = arguments.len();
    // SAFETY: Node fills all `count` places, with `undefined` if need be, and each read checks its value's type.
    unsafe {
        check_status!(sys::napi_get_cb_info(env, info, &mut count, arguments.as_mut_ptr(), null_mut(), null_mut()))?;
        let [version, range, flags] = arguments;
        let (version, range) = (JsString::from_napi_value(env, version)?, JsString::from_napi_value(env, range)?);
        bool::to_napi_value(env, satisfies(version, range, u32::from_napi_value(env, flags)?)?)
    }
}
