//! What each format and each saved form reads as.

use std::io::Write;

use simavg_io::{Format, ReadOptions, Source, Unit, read_layers};

/// Each layer as `name: node>item=weight ...`, or the error.
fn read(file: &str, bytes: impl AsRef<[u8]>, set: impl Fn(&mut ReadOptions)) -> String {
    let mut options = ReadOptions::default();
    set(&mut options);
    let describe = |layer: &simavg_graph::Layer| {
        let link = |node: usize, (item, weight): (usize, f64)| {
            format!(
                " {}>{}{}",
                layer.nodes()[node],
                layer.items()[item],
                if weight == 1.0 { String::new() } else { format!("={weight}") }
            )
        };
        let links: String = (0..layer.nodes().len())
            .flat_map(|node| layer.incidence().row(node).map(move |entry| link(node, entry)))
            .collect();
        format!("{}:{links}", layer.name())
    };
    let reading = read_layers(&[Source::bytes(file, bytes.as_ref().to_vec())], &options);
    reading.map_or_else(
        |error| error.to_string(),
        |reading| reading.layers.iter().map(describe).collect::<Vec<_>>().join(" / "),
    )
}

fn gzip(bytes: &[u8]) -> Vec<u8> {
    let mut encoder = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::default());
    encoder.write_all(bytes).unwrap();
    encoder.finish().unwrap()
}

#[test]
fn saved_forms_read_like_the_clean_table() {
    let clean = "journal,editor\nRevue été,007\nRevue été,x\nB,x\n";
    let rows = clean.split_once('\n').unwrap().1;
    let texts = [
        clean.into(),
        format!("\u{feff}{clean}"),
        clean.replace(',', ";"),
        clean.replace(',', "\t"),
        clean.replace('\n', "\r"),
        clean.replace('\n', ",\r\n"),
        format!("sep=|\n{}", clean.replace(',', "|")),
        format!("Boards, 2006\n\n{clean}\n,\n"),
        format!("A title\n{clean}"),
        clean.replace(',', " ,\u{a0}"),
        clean.replacen("é", "e\u{301}", 2),
        format!("{clean}{clean}"),
        format!("JOURNAL,EDITOR\n{rows}"),
        rows.into(),
        format!("{clean}B,NA\nB,\n"),
        clean.replace(",x", ", \"x\""),
    ];
    let utf16 = format!("\u{feff}{clean}").encode_utf16().flat_map(u16::to_le_bytes).collect();
    for bytes in texts.map(String::into_bytes).into_iter().chain([
        utf16,
        clean.chars().map(|c| c as u8).collect(),
        gzip(clean.as_bytes()),
    ]) {
        assert_eq!(
            read("t.csv", &bytes, |_| ()),
            "t: B>x Revue été>007 Revue été>x",
            "{}",
            String::from_utf8_lossy(&bytes)
        );
    }
}

#[test]
fn formats_give_their_links() {
    let cases = [
        ("t.csv", "layer,node,item\nL,a,x\nM,b,y\n", "L: a>x / M: b>y"),
        ("t.csv", "node;item;weight\na;x;1,5\nb;x;1.200,5\n", "t: a>x=1.5 b>x=1200.5"),
        ("t.csv", ",firm,board\n0,11,25\n1,12,25\n", "t: 11>25 12>25"),
        ("t.csv", "Source,Target\na,b\nb,b\n", "t: a>b b>a"),
        ("t.csv", ",x,y\na,1,0\nb,2,1\n", "t: a>x b>x=2 b>y"),
        ("t.csv", ",b,a\na,0.5,1\nb,1,0.5\n", "t: a>a a>b=0.5 b>a=0.5 b>b"),
        ("t.csv", "b,a,\n0.5,1,a\n1,0.5,b\n", "t: a>a a>b=0.5 b>a=0.5 b>b"),
        ("t.tsv", "PT\tAU\nPT\tDE\n", "t: PT>AU PT>DE"),
        ("t.csv", ",PT,AU,DE,CR\nwine,1,1,0,0\nrum,0,0,0,1\n", "t: rum>CR wine>AU wine>PT"),
        ("t.csv", "node,item\n'=1+1,x\n", "t: =1+1>x"),
        ("t.mpx", "#EDGE ATTRIBUTES\nrank,numeric\n#EDGES\na, b,L,3\n", "L: a>b=3 b>a=3"),
        ("t.mpx", "#TYPE\nmultilayer\n#EDGES\na,P,x,Q\ny,Q,b,P\n", "P-Q: a>x b>y"),
        ("t.net", "*Vertices 3 2\n1 \"a b\"\n3 x\n*Matrix\n1\n2\n", "t: 2>x=2 a b>x"),
        (
            "t.net",
            "*Vertices 2\n*Arcslist :1 \"L\"\n1 2\n*Edges :2 \"M\"\n2 1 4\n",
            "L: 1>2 2>1 / M: 1>2=4 2>1=4",
        ),
        ("t.net", "A remark\n*Vertices 2\n*Edges\n1 2\n", "t: 1>2 2>1"),
        ("t.edges", "a L b L 2\na L a M 1\n", "L: a>b=2 b>a=2"),
        ("t.dat", "dl n=3 format=edgelist1\nlabels embedded\ndata:\na b 2\n", "t: a>b=2 b>a=2"),
        ("t.dat", "DL N=2\nFORMAT = LOWERHALF DIAGONAL ABSENT\nDATA:\n5\n", "t: 1>2=5 2>1=5"),
        ("t.mtx", "%%MatrixMarket matrix array real general\n2 1\n0\n3\n", "t: 2>1=3"),
        (
            "t.gexf",
            "<gexf><node id='1' label='a&amp;'/><node id='2'/><edge source='1' target='2' kind='L'/></gexf>",
            "L: 2>a& a&>2",
        ),
    ];
    for (file, text, links) in cases {
        assert_eq!(read(file, text, |options| options.weighted = true), links, "{text}");
    }
    let wide = |options: &mut ReadOptions| options.layer_columns = vec!["Tags".into(), "3".into()];
    assert_eq!(read("t.csv", "paper,tags,by\np,a; b,x|y\n", wide), "tags: p>a p>b / by: p>x p>y");
    assert_eq!(
        read("t.edges", "L a b 1\n", |options| options.format = Some(Format::LayerEdges)),
        "L: a>b b>a"
    );
}

#[test]
fn exports_become_layers_with_each_record_once() {
    let record = "PT J\nAU Aa, B\n   [Anonymous]\nSO J ONE\nDE long\n   word; Two\nCR Cc D, 2001, J TWO, V1, P2\n   [Anonymous], NO TITLE CAPTURED\nUT 1\nER\n";
    let tabbed = "PT\tAU\tSO\tDE\tCR\tUT\nJ\tAa, B; [Anonymous]\tJ ONE\tlong word; Two\tCc D, 2001, J TWO, V1, P2\t1\t\n";
    let quoted = |delimiter: &str| {
        let line = |line: &str| format!("\"{}\"\n", line.replace('\t', &format!("\"{delimiter}\"")));
        tabbed.lines().map(line).collect::<String>()
    };
    let named = "Authors\tSource Title\tAuthor Keywords\tCited References\tUT (Unique WOS ID)";
    for text in [
        format!("FN Export\nVR 1.0\n{record}{record}EF\n"),
        tabbed.into(),
        tabbed.replace("J\tAa", "\"J\tAa"),
        format!("My search\n\n{}", tabbed.replace("PT\tAU", "pt\t au")),
        tabbed.replace("AU\tSO\tDE\tCR\tUT", named),
        tabbed.replace("P2", "P2;Ee F, 2002, UNPUB"),
        quoted(","),
        quoted(";"),
    ] {
        let expected =
            "authors: J ONE>Aa, B / cited-journals: J ONE>j two / keywords: J ONE>long word J ONE>two";
        assert_eq!(read("s.txt", text, |options| options.weighted = true), expected);
    }
    let scopus = |cited: &str| {
        format!("Authors,Author(s) ID,Title,Source title,References,EID\nAa B.,7,T,J,\"{cited}\",e1\n")
    };
    for cited in [
        "Cc D.; Ee F., On it, Src, 5, pp. 1-2, (2020); Gg H., More, Src, (2021)",
        "Ii J., Kk L.; Cc D., Src, 5, (2020); Gg H., Src, (2021); Mm N., Et al.",
        "Cc, D., On it (2020) Src, 5 (1); Gg, H., More (2021) Src",
    ] {
        assert_eq!(read("s.csv", scopus(cited), |_| ()), "authors: J>Aa B. (7) / cited-journals: J>src");
        assert_eq!(
            read("s.csv", scopus(cited), |options| options.unit = Unit::Authors).matches('>').count(),
            3
        );
    }
    let sourceless = format!("Exported today\n{}", scopus("Cc D., Ee F.-G., (1999); Hh I., Et al., (2006)"));
    assert_eq!(read("s.csv", &sourceless, |_| ()), "authors: J>Aa B. (7)");
    let as_table = |options: &mut ReadOptions| options.layer_columns = vec!["Title".into()];
    assert_eq!(read("s.csv", scopus(""), as_table), "Title: Aa B.>T");
    let namesakes = "EID,Title,Author Keywords\n1,Errata,x\n2,ERRATA,y\n";
    let papers = read("s.csv", namesakes, |options| options.unit = Unit::Papers);
    assert_eq!(papers, "keywords: ERRATA #2>y Errata #1>x");
}

#[test]
fn wrong_files_are_refused_with_their_cause() {
    let cases = [
        ("t.csv", "", "empty"),
        ("t.csv", "node,item\n", "no row below"),
        ("t.csv", "node,item\na,x\n\nb,y,z\nc,z\n", "line 4: this row has more"),
        ("t.csv", "node,item\na,\"x\nb,y\n", "line 2: a double quote"),
        ("t.csv", "node;item;weight\na;x;1,234\n", "`decimal=comma`"),
        ("t.csv", "node,item,weight\na,x,-1\n", "weight -1"),
        ("t.csv", ",a,b,c\na,1,0,0\nb,0,1,about 0\nc,0,0,1\n", "line 3: in column 'c', 'about 0'"),
        ("t.csv", ",a,b\na,1,0\nb,0,1\nTotal,1,1\n", "nearly the same labels"),
        ("t.edges", "1 1 2 1\n", "`format=layer-edges`"),
        ("t.net", "*Vertices 1000000000\n", "the limit"),
        ("t.dat", "DL N=1000000000\nDATA:\n", "the limit"),
        ("t.mtx", "%%MatrixMarket matrix coordinate real general\n1000000000 2 0\n", "the limit"),
        ("t.mtx", "%%MatrixMarket matrix coordinate real general\n2 2 3\n1 1 1\n", "cut short"),
        ("t.graphml", &format!("<graphml>{}", "<a>".repeat(200)), "nested"),
        ("t.graphml", "<graphml><node id='a'/>", "cut short"),
        (
            "t.gexf",
            "<gexf><node id='a'/><edge source='a' target='a' weight='B'/></gexf>",
            "from 'a' to 'a': 'B'",
        ),
    ];
    for (file, text, cause) in cases {
        let message = read(file, text, |options| options.weighted = true);
        assert!(message.starts_with(file) && message.contains(cause), "{message}");
    }
    assert!(read("t.gz", gzip(&b"a,b\n".repeat(1 << 18)).repeat(100), |_| ()).contains("compression bomb"));
    assert!(read("t.gz", gzip(&[b'a'; 1 << 20]).repeat(40), |_| ()).contains("a line is longer"));
}

#[test]
fn a_failed_write_leaves_the_earlier_results() {
    let place = tempfile::tempdir().unwrap();
    let (folder, names) =
        (simavg_io::write::Folder::new(place.path(), &[], true), ["a".to_owned(), "b".to_owned()]);
    folder.write(&names, &mut |_, out| out.write_all(b"old")).unwrap();
    let disk_full = folder.write(&names, &mut |name, out| {
        if name == "a" { out.write_all(b"new") } else { Err(std::io::ErrorKind::StorageFull.into()) }
    });
    assert!(disk_full.is_err());
    assert_eq!(
        (std::fs::read(place.path().join("a")).unwrap(), place.path().read_dir().unwrap().count()),
        (b"old".to_vec(), 2)
    );
}

#[test]
fn a_long_table_reads_the_same_in_pieces() {
    let read = |text: &str, threads: usize| {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
        pool.install(|| read_layers(&[Source::bytes("t.csv", text.into())], &ReadOptions::default()))
    };
    for item in ["item", "\"an, item", "\"an\nitem"] {
        let end = if item.starts_with('"') { "\"" } else { "" };
        let row = |row: usize| {
            format!("layer {},{},{item} {}{end},{}\n", row / 70_000, row % 977, row % 1009, row % 3)
        };
        let mut text =
            (0..150_000).map(row).fold(String::from("layer,node,item,weight\n"), |text, row| text + &row);
        let [whole, pieces] = [1, 3].map(|threads| read(&text, threads).unwrap());
        assert!(
            whole.layers.len() == 3 && whole.layers == pieces.layers && whole.messages == pieces.messages
        );
        text += "layer 0,1,2,3,4\n";
        assert_eq!(read(&text, 3).unwrap_err().line(), Some(text.lines().count()));
    }
}
