//! Every encoding gives the same text, and so the same instance from JSON and from CSV.

use famopt_core::files::read_text;

use crate::support::{Folder, JSON, assert_refused, family, read_file};

fn utf16(text: &str, bytes: fn(u16) -> [u8; 2]) -> Vec<u8> {
    text.encode_utf16().flat_map(bytes).collect()
}

#[test]
fn each_encoding_reads_like_utf8() {
    type Encoder = fn(&str) -> Vec<u8>;
    let encodings: [(&str, Encoder); 6] = [
        ("UTF-8 with a mark", |text| format!("\u{feff}{text}").into()),
        ("UTF-16LE with a mark", |text| {
            utf16(&format!("\u{feff}{text}"), u16::to_le_bytes)
        }),
        ("UTF-16BE with a mark", |text| {
            utf16(&format!("\u{feff}{text}"), u16::to_be_bytes)
        }),
        ("UTF-16LE", |text| utf16(text, u16::to_le_bytes)),
        ("UTF-16BE", |text| utf16(text, u16::to_be_bytes)),
        ("Windows-1252", |text| {
            encoding_rs::WINDOWS_1252.encode(text).0.into()
        }),
    ];
    for (name, encode) in encodings {
        assert_eq!(
            read_file("family.json", encode(JSON)),
            Ok(family()),
            "{name}"
        );
        assert_eq!(
            Folder::with_each(|text| encode(&text)).read(),
            Ok(family()),
            "{name}"
        );
        let toml = "name = \"coût – 5 €\"\r\n";
        let folder = Folder::new().with("study.toml", encode(toml));
        assert_eq!(
            read_text(&folder.path("study.toml")).as_deref(),
            Ok(toml),
            "{name}"
        );
    }
}

#[test]
fn a_stray_byte_in_utf8_is_named_and_garbles_nothing() {
    let at = JSON.find("Tourer").unwrap();
    let bytes = [&JSON.as_bytes()[..at], b"\xe9", &JSON.as_bytes()[at..]].concat();
    assert_refused(
        read_file("f.json", bytes),
        &["f.json: line 6: a byte here is not UTF-8"],
    );
}

#[test]
fn another_code_page_is_not_taken_for_windows_1252() {
    use encoding_rs::{EUC_KR, GBK, WINDOWS_1251, WINDOWS_1252};
    let sites = |encoding: &'static encoding_rs::Encoding, name: &str| {
        let text = format!("name\nTunis\n{name}\n");
        Folder::new()
            .with("sites.csv", encoding.encode(&text).0)
            .replacing("supply.csv", "Besançon", name)
            .read()
    };
    for (encoding, name) in [
        (WINDOWS_1251, "Тверь"),
        (GBK, "上海工厂"),
        (EUC_KR, "부산공장"),
    ] {
        assert_refused(
            sites(encoding, name),
            &["sites.csv: line 3: ", "save the file as UTF-8"],
        );
    }
    for name in ["Jyväskylä ————", "«\u{a0}Été…\u{a0}»"] {
        assert_eq!(sites(WINDOWS_1252, name).unwrap().sites()[1].name, name);
    }
}

#[test]
fn a_guessed_encoding_is_told_with_a_sample() {
    let saved = |text: String| {
        encoding_rs::WINDOWS_1250
            .encode(&text.replace("Besançon", "Plzeň"))
            .0
            .into_owned()
    };
    Folder::with_each(saved).read_warning(&[
        "sites.csv: line 3",
        "Windows-1252",
        "\"Plzeò\"",
        "UTF-8",
    ]);
}

#[test]
fn what_is_not_text_is_refused() {
    let utf32: Vec<u8> = "\u{feff}{}"
        .chars()
        .flat_map(|c| u32::from(c).to_le_bytes())
        .collect();
    assert_refused(read_file("f.json", utf32), &["NUL"]);
    assert_refused(
        read_file("f.json", b"\xff\xfe{\0}"),
        &["UTF-16, but is damaged"],
    );
}
