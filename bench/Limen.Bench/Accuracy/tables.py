#!/usr/bin/env python3
"""Turns public fingerprints into tables for `bench/run accuracy`: tables.py SOURCES OUT. It needs PyYAML.

SOURCES holds checkouts named satori, fingerbank, recog and device-detector (docs/profiling.md gives the commits). Each table is
split by a hash of the clue: OUT/study may be read while improving the library, and OUT/held-out must not be.
The mappings from the sources' categories to classes are model-labelled.
"""
import base64
import hashlib
import re
import sys
from pathlib import Path
from xml.etree import ElementTree

import yaml

LIST, VENDOR_CLASS = "dhcp-parameter-request-list", "dhcp-class-identifier"
OTHER = "Other"  # A kind that the library has no class for, so any class is wrong.


def by_category(**classes):
    return {category: name.replace("_or_", "|").replace("_", "-")
            for name, text in classes.items() for category in text.split(";")}


def satori(root):
    kinds = by_category(
        Access_Point="Wireless Access Point", Access_Point_or_Router="Wireless Router;Router", Switch="Switch",
        IP_Phone="VoIP Phone;Video Phone;Phone;VoIP Gateway",
        Printer="Printer", Camera="IP Network Camera", Console="Game Console",
        Mobile="Smartphone;Tablet;tablet;PDA;eBook Reader", Workstation="Workstation",
        Media="Smart TV;SmartTV;IPTV;DVR;Multimedia Device;Digital Media Player")
    systems = {"Windows", "Mac OS", "Linux", "ChromeOS", "FreeBSD", "OpenBSD", "Solaris", "Unix", "BeOS", "Haiku", "OS/2 Warp"}
    for device in ElementTree.parse(root / "fingerprints/dhcp.xml").iter("fingerprint"):
        if kind := device.get("device_type").strip():
            label = kinds.get(kind, OTHER)
        elif re.search(r"Android|\biOS|Windows (Phone|Mobile)", device.get("name") + " " + device.get("os_name")):
            label = "Mobile"
        else:
            label = "Workstation" if device.get("os_class") in systems else OTHER
        for test in device.iter("test"):
            if test.get("dhcptype") in ("Any", "Discover", "Request", "Inform"):
                yield label, VENDOR_CLASS, test.get("dhcpvendorcode")
                if test.get("matchtype") == "exact":
                    yield label, LIST, test.get("dhcpoption55")


def fingerbank(root):
    hundreds = {1: "Workstation", 2: "Workstation", 3: "IP-Phone", 4: "Access-Point|Router", 5: "Workstation", 6: "Console",
                7: "Media", 8: "Printer", 9: "Switch", 11: "Mobile", 14: "Workstation", 16: "Workstation", 18: "Workstation",
                19: "Workstation", 22: "Camera"}
    text = (root / "dhcp_fingerprints.conf").read_text(errors="replace")
    for number, body in re.findall(r"^\[os (\d+)\](.*?)(?=^\[|\Z)", text, re.S | re.M):
        for key, values in re.findall(r"^(fingerprints|vendor_id)=<<EOT\n(.*?)^EOT", body, re.S | re.M):
            for value in values.splitlines():
                yield hundreds.get(int(number) // 100, OTHER), LIST if key == "fingerprints" else VENDOR_CLASS, value


def recog(root, file, clue):
    kinds = by_category(
        Switch="Switch", Printer="Printer;Multifunction Device;Print Server;Copier", Access_Point="WAP", IP_Phone="VoIP",
        Router="Router;Broadband Router;ADSL Router", Camera="IP Camera", Workstation="Laptop;Desktop",
        Media="Smart TV;Media Server")
    for device in ElementTree.parse(root / "xml" / file).iter("fingerprint"):
        fields = {param.get("name"): param.get("value") for param in device.iter("param")}
        if kind := fields.get("hw.device") or fields.get("os.device"):
            for example in device.iter("example"):
                encoded = example.get("_encoding") == "base64"
                text = base64.b64decode(example.text).decode(errors="replace") if encoded else example.text
                yield kinds.get(kind, OTHER), clue, text


def device_detector(root, *types):
    kinds = by_category(Workstation="desktop", Mobile="smartphone;tablet;phablet;feature phone", Console="console",
                        Media="tv;smart speaker;smart display")
    for path in sorted((root / "Tests/fixtures").glob("*.yml")):
        for case in yaml.load(path.read_text(), yaml.CBaseLoader):
            kind = case["device"].get("type") if "device" in case else None
            if kind and kinds.get(kind, OTHER) in types:
                yield kinds.get(kind, OTHER), "User-Agent", case["user_agent"]


def main(sources, out):
    agents = sources / "device-detector"
    tables = {
        "satori": satori(sources / "satori"),
        "fingerbank": fingerbank(sources / "fingerbank"),
        "recog-dhcp": recog(sources / "recog", "dhcp_vendor_class.xml", VENDOR_CLASS),
        "recog-descriptions": recog(sources / "recog", "snmp_sysdescr.xml", "lldpSystemDescription"),
        "agents-mobile": device_detector(agents, "Mobile"),
        "agents-rest": device_detector(agents, "Workstation", "Console", "Media", OTHER),
    }
    for name, found in tables.items():
        rows = sorted({(label, clue, " ".join(value.split())) for label, clue, value in found if value and value.strip()})
        for parity, half in enumerate(["study", "held-out"]):
            (out / half).mkdir(parents=True, exist_ok=True)
            chosen = [row for row in rows if hashlib.sha256(row[2].encode()).digest()[0] % 2 == parity]
            (out / half / f"{name}.tsv").write_text("".join("\t".join(row) + "\n" for row in chosen))


if __name__ == "__main__":
    if len(sys.argv) != 3:
        sys.exit(__doc__)
    main(Path(sys.argv[1]), Path(sys.argv[2]))
