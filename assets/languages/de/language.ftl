language-name = Deutsch
decimal-mark = ,

page-loading = jamlab wird geladen …
page-no-webgl = jamlab zeichnet mit WebGL, das dieser Browser nicht anbietet. Schalten Sie in seinen Einstellungen die Hardwarebeschleunigung ein, oder nehmen Sie einen anderen Browser.
page-old-browser = Dieser Browser ist zu alt für jamlab. Nötig ist mindestens Chrome 96, Firefox 113 oder Safari 16.4, mit eingeschaltetem WebAssembly.
page-not-loaded = jamlab ließ sich nicht laden. Prüfen Sie die Verbindung, und laden Sie die Seite neu.
page-crashed = jamlab wurde beendet, was nicht geschehen sollte. Laden Sie die Seite neu, und melden Sie bitte, was unten steht.
