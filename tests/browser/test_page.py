"""What a visitor does with the page."""

import base64
import gzip
import io
import pathlib
import zipfile

from PIL import Image
from rig import PageTest, Tab

SAMPLES = pathlib.Path(__file__).parent.parent / "cli" / "samples"
BOARD = 'name = "Night light"\n[[chip]]\npart = "pca9633"\naddress = 0x62\n'
ASLEEP_DUMP = "00: 11 05 40 00 00 00 ff 00 02 e2 e4 e8 e0 XX XX XX"
TRANSCRIPT = "pi@bench:~ $ i2cset -y 1 0x62 0x00 0x01\npi@bench:~ $ i2cset -y 1 0x62 0x02 0x80\n"


def fragment(text):
    """The end of a link that carries `text`."""
    return "#board=" + base64.urlsafe_b64encode(gzip.compress(text.encode())).decode()


def sigrok_session(vcd):
    """The sample capture as an .sr file, with one sample for each microsecond."""
    samples, levels = bytearray(), 0
    for word in vcd.partition("$enddefinitions $end")[2].split():
        if word.startswith("#"):
            samples += bytes([levels]) * (int(word[1:]) - len(samples))
        else:
            bit = 1 << "cd".index(word[1])
            levels = levels | bit if word[0] == "1" else levels & ~bit
    metadata = "[device 1]\ncapturefile=logic-1\ntotal probes=2\nsamplerate=1 MHz\n"
    session = io.BytesIO()
    with zipfile.ZipFile(session, "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("version", "2")
        archive.writestr("metadata", metadata + "probe1=SCL\nprobe2=SDA\nunitsize=1\n")
        archive.writestr("logic-1-1", bytes(samples))
    return session.getvalue()


class Starting(PageTest):
    def test_a_message_shows_until_the_demo_lights(self):
        page, held = self.visitor().new_page(), []
        page.route("**/*.wasm.gz", lambda route: held.append(route))
        with page.expect_request("**/*.wasm.gz"):
            page.goto(self.address)
        while not held:
            page.evaluate("() => new Promise(requestAnimationFrame)")
        self.assertTrue(page.get_by_text("Loading the bench").is_visible())
        held[0].continue_()

        tab = Tab(page)
        tab.until("a lit lamp", lambda: min(tab.colour_of("Left light")[1:]) > 180)
        tab.click("All off")
        tab.until("a dark lamp", lambda: max(tab.colour_of("Left light")) < 90)

    def test_a_browser_without_webgl_is_told_so(self):
        browser = self.enterContext(self.launch("--disable-3d-apis"))
        page = self.visitor(browser).new_page()
        page.goto(self.address)
        page.get_by_text("ledbench draws with WebGL").wait_for()


class Using(PageTest):
    def open_board(self, visitor=None):
        tab = self.open(self.address + fragment(BOARD), visitor)
        tab.wait_for("U1 PCA9633 at 0x62")
        return tab

    def test_a_drag_changes_a_register_and_a_reload_keeps_it(self):
        visitor = self.visitor()
        tab = self.open_board(visitor)
        self.assertEqual(tab.value("PWM0 hex"), "0x00")
        tab.drag("PWM0 slider", 0.2, 1.0)
        tab.wait_for_value("PWM0 hex", "0xFF")
        tab.wait_until_kept("PWM0 = 0xFF")

        tab = tab.reload()
        tab.wait_for_value("PWM0 hex", "0xFF")
        self.assertTrue(tab.shows("Night light"))

        # Another tab is offered the work, but only once the first has closed.
        other = self.open_board(visitor)
        self.assertFalse(other.shows("Restore it"))
        tab.page.close()
        locks = "async () => (await navigator.locks.query()).held"
        other.until("no lock", lambda: not other.page.evaluate(locks))
        other = other.reload()
        other.click("Restore it")
        other.wait_for_value("PWM0 hex", "0xFF")

    def test_a_duplicated_tab_gets_a_copy_and_leaves_the_first_tabs_work(self):
        for has_locks in [True, False]:
            with self.subTest(has_locks=has_locks):
                visitor = self.visitor()
                if not has_locks:
                    # As on a page that is served over plain HTTP.
                    visitor.add_init_script("delete Navigator.prototype.locks")
                first = self.open_board(visitor)
                first.enter("PWM0 hex", "33")
                first.wait_until_kept("PWM0 = 0x33")

                # A reload moves the work to a new file, and leaves no copy.
                first = first.reload()
                first.wait_for_value("PWM0 hex", "0x33")
                (name,) = first.kept()

                second = first.duplicate()
                second.wait_for_value("PWM0 hex", "0x33")
                second.enter("PWM0 hex", "44")
                second.wait_until_kept("PWM0 = 0x44")
                self.assertIn("PWM0 = 0x33", second.kept().get(name, "nothing"))
                self.assertEqual(len(second.kept()), 2)

    def test_pasted_text_gets_its_finding_and_a_link_shows_the_mended_board(self):
        tab = self.open_board()
        tab.paste(TRANSCRIPT)
        tab.control("Fix output-off")
        tab.paste(ASLEEP_DUMP)
        tab.wait_for("U1 is asleep")
        tab.click("Fix asleep")
        tab.wait_for("Nothing is wrong")

        colleague = self.open(tab.copied_link())
        colleague.wait_for_value("PWM0 hex", "0x40")
        colleague.click("Doctor")
        colleague.wait_for("U1: LED0 lit")

    def test_a_dropped_or_picked_file_is_read(self):
        tab = self.open_board()
        vcd = (SAMPLES / "capture.vcd").read_text()
        for name, contents in [("a.vcd", vcd.encode()), ("b.sr", sigrok_session(vcd))]:
            tab.drop({name: contents})
            tab.wait_for(name)
            tab.wait_for("MODE1 was never written")
            self.assertEqual(tab.value("PWM0 hex"), "0x40")
        tab.pick(SAMPLES / "i2cdump.txt", "File", "Open a board, script or capture…")
        tab.wait_for("U1: LED0 lit")

    def test_boards_exports_and_waveforms_download(self):
        tab = self.open_board()
        tab.enter("PWM0 hex", "33")
        tab.wait_for_value("PWM0 hex", "0x33")
        board = tab.saved_board()
        self.assertEqual((board["name"], board["chip"][0]["address"]), ("Night light", 0x62))

        tab = tab.reload()
        tab.wait_for_value("PWM0 hex", "0x33")
        name, code = tab.download("Export…", "Save…")
        self.assertEqual(name, "leds.c")
        self.assertIn(b"u1_pwm0", code)
        self.assertIn(b"U1_LED0", tab.download("File", "Save waveforms as VCD…")[1])
        picture = tab.download("File", "Save waveforms as PNG…")[1]
        self.assertGreater(len(Image.open(io.BytesIO(picture)).getcolors(1 << 24)), 10)

    def test_a_bad_link_is_refused_and_leaves_the_board(self):
        tab = self.open_board()
        for end, refusal in [
            (fragment(BOARD)[:-20], "cut short"),
            (fragment(" " * (2 << 20)), "limit of 1 MiB"),
            (fragment(BOARD.replace("0x62", "0x162")), "0x162"),
        ]:
            tab.page.goto(self.address + end)
            tab.wait_for(refusal)
        self.assertTrue(tab.shows("U1 PCA9633 at 0x62"))

    def test_every_pane_works_on_the_demo_and_adapters_are_left_to_the_desktop(self):
        tab = self.open()
        tab.click("Doctor", "Run the self-test")
        tab.wait_for(" passed")
        before = tab.value("PWM0 hex")
        tab.click("Warm white")
        tab.until("the scene", lambda: tab.value("PWM0 hex") != before)
        tab.click("Script", "Calibrate", "Power", "Bus log", "Addresses", "Connect")
        tab.wait_for("use the desktop program")
        self.assertFalse(tab.shows("Kind of adapter"))
