# The language's name in itself, for the menu.
language-name = English
decimal-mark = .

# What the page says before the window is there. Each stays on one line, without quotation marks or backslashes.
page-loading = Loading jamlab…
page-no-webgl = jamlab draws with WebGL, which this browser does not offer. Turn on hardware acceleration in its settings, or use another browser.
page-old-browser = This browser is too old for jamlab. It needs Chrome 96, Firefox 113, Safari 16.4 or a later one, with WebAssembly turned on.
page-not-loaded = jamlab could not be loaded. Check the connection, and load the page again.
page-crashed = jamlab has stopped, which should not have happened. Load the page again, and please report what stands below.
