//! Compiles the floating-point shim and names the shared library.

use std::env;

fn main() {
    println!("cargo::rerun-if-changed=src/ffi/fenv.c");
    cc::Build::new().file("src/ffi/fenv.c").compile("covol_fenv");

    // The ABI only grows, so this number never changes.
    match env::var("CARGO_CFG_TARGET_OS").as_deref() {
        Ok("macos") => {
            println!("cargo::rustc-link-arg-cdylib=-Wl,-install_name,@rpath/libcovol.1.dylib")
        }
        Ok("windows") => {}
        _ => println!("cargo::rustc-link-arg-cdylib=-Wl,-soname,libcovol.so.1"),
    }
}
