// Where links to each namespace lead.
globalThis.baseURLs = [
  ['Volumex', '../Volumex-1.0/'],
  ['GLib', 'https://docs.gtk.org/glib/'],
  ['GObject', 'https://docs.gtk.org/gobject/'],
  ['Gio', 'https://docs.gtk.org/gio/'],
  ['Atk', 'https://docs.gtk.org/atk/'],
  ['Gdk', 'https://docs.gtk.org/gdk3/'],
  ['Gtk', 'https://docs.gtk.org/gtk3/'],
];
