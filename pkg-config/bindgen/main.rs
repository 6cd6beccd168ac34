//! The part of the `wasm-bindgen` command that this project and wasm-pack use. It refuses any other flag.

use std::error::Error;

use wasm_bindgen_cli_support::Bindgen;

fn main() -> Result<(), Box<dyn Error>> {
    let mut bindgen = Bindgen::new();
    // These are the command's defaults, where the library's differ.
    bindgen.typescript(true).omit_default_module_path(false);
    let (mut arguments, mut folder) = (std::env::args().skip(1), None);
    while let Some(argument) = arguments.next() {
        let mut value = || arguments.next().ok_or(format!("{argument} needs a value."));
        match argument.as_str() {
            "--version" => {
                println!("wasm-bindgen {}", wasm_bindgen_shared::version());
                return Ok(());
            }
            "--out-dir" => folder = Some(value()?),
            "--out-name" => _ = bindgen.out_name(&value()?),
            "--target" if value()? == "web" => _ = bindgen.web(true)?,
            "--typescript" => {}
            file if !file.starts_with('-') => _ = bindgen.input_path(file),
            flag => return Err(format!("{flag} is not supported as given. See {}.", file!()).into()),
        }
    }
    Ok(bindgen.generate(folder.ok_or("--out-dir is missing.")?)?)
}
