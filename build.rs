use std::env;

fn main() {
    // The cross builds of all checkouts share one target folder, where file times alone cannot tell them apart.
    println!("cargo::rerun-if-env-changed=MAILSIFT_CHECKOUT");

    if env::var("CARGO_CFG_TARGET_OS").is_ok_and(|os| os == "wasi") {
        link_for_webassembly();
    } else {
        #[cfg(feature = "node")]
        napi_build::setup();
    }
}

/// What lib/wasm/ expects of the module. `napi_build` would link it for emnapi instead.
fn link_for_webassembly() {
    for argument in [
        "--import-undefined",
        "--export-table",
        "--export=malloc",
        "--export=free",
        "--export=__stack_pointer",
        "--export-if-defined=__wasm_call_ctors",
        "--export-if-defined=__wasi_init_tp",
        "-zstack-size=8388608",
        // Below 2 GiB, an address is the same number whether it is read as signed or not.
        "--max-memory=2147483648",
        // See src/node/wasi.rs.
        "--wrap=__wasilibc_find_relpath",
        "--wrap=__wasilibc_find_relpath_alloc",
    ] {
        println!("cargo::rustc-link-arg-cdylib={argument}");
    }
}
