//! What the program needs of a browser. The other side is `assets/web/page.js`.

use wasm_bindgen::prelude::*;

#[wasm_bindgen(module = "/assets/web/page.js")]
extern "C" {
    pub fn canvas() -> JsValue;
    /// Shows the page's message of this name in place of the window.
    pub fn fail(message: &str, cause: &str);
    /// `leave` is called whenever the page is hidden, which is the last that a closed one can count on.
    pub fn started(leave: JsValue);
    /// Describes the window for screen readers, which cannot look into a canvas.
    pub fn describe(text: &str, language: &str);
    pub fn address() -> String;
    pub fn set_address(link: &str);
    pub fn set_full_screen(is_on: bool);

    /// Where the browser does not confirm the copy, the text is shown selected, with the three texts of that dialog.
    pub fn copy_text(text: &str, done: JsValue, question: &str, copy: &str, close: &str);
    pub fn copy_picture(png: &[u8], done: JsValue, downloaded: JsValue);
    pub fn download(name: &str, bytes: &[u8]);
    pub fn choose_files(is_folder: bool);
    /// `take_file` gets each chosen or dropped file, without bytes if it is beyond `most_bytes` or cannot be read.
    /// `open` follows the last.
    pub fn listen(
        most_bytes: f64,
        take_file: &Closure<dyn FnMut(String, f64, Option<Vec<u8>>)>,
        open: &Closure<dyn FnMut()>,
        take_link: &Closure<dyn FnMut(String)>,
    );

    #[wasm_bindgen(catch)]
    pub fn load(key: &str) -> Result<Option<String>, JsValue>;
    #[wasm_bindgen(catch)]
    pub fn store(key: &str, text: Option<String>) -> Result<(), JsValue>;
}
