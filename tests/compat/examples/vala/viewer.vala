// Shows a scan: valac --pkg=volumex-gtk3-1 viewer.vala && ./viewer FILE
int main (string[] args) {
    Gtk.init (ref args);
    if (args.length != 2) {
        printerr ("Usage: %s FILE\n", args[0]);
        return 1;
    }

    var reader = new Vlx.VolumeReader () { path = args[1] };
    var view = new Vlx.VolumeView () { primary = reader.buffer };
    var window = new Gtk.Window () { default_width = 640, default_height = 640, child = view };
    window.destroy.connect (Gtk.main_quit);
    window.show_all ();
    Gtk.main ();
    return 0;
}
