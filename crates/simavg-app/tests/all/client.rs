//! A server of the test's own, and plain HTTP to it.

use std::io::{Read, Write};
use std::net::TcpStream;
use std::path::PathBuf;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Duration;

use serde_json::{Value, json};
use simavg_app::App;
use simavg_job::simavg::Registry;

pub struct Server {
    pub host: String,
    pub secret: String,
    should_stop: Arc<AtomicBool>,
    thread: Option<std::thread::JoinHandle<()>>,
}

pub struct Answer {
    pub status: u16,
    pub head: String,
    pub body: Vec<u8>,
}

impl Answer {
    pub fn text(&self) -> String {
        String::from_utf8_lossy(&self.body).into_owned()
    }

    pub fn json(&self) -> Value {
        assert_eq!(self.status, 200, "{}", self.text());
        serde_json::from_slice(&self.body).unwrap()
    }
}

pub fn encoded(text: &str) -> String {
    text.bytes().map(|byte| format!("%{byte:02x}")).collect()
}

impl Server {
    pub fn start() -> Self {
        Self::with(&Registry::default(), &[])
    }

    pub fn with(registry: &Registry, files: &[PathBuf]) -> Self {
        let app = App::bind(0, registry).unwrap();
        app.add(files).unwrap();
        let parts: Vec<String> = app.address().split('/').map(String::from).collect();
        let should_stop = Arc::new(AtomicBool::new(false));
        let flag = should_stop.clone();
        let thread = std::thread::spawn(move || app.serve(|| flag.load(Ordering::Relaxed)).unwrap());
        Self { host: parts[2].clone(), secret: parts[3].clone(), should_stop, thread: Some(thread) }
    }

    /// Takes the request's line and its headers, each with its line end.
    pub fn open(&self, head: &str) -> TcpStream {
        let mut stream = TcpStream::connect(&self.host).unwrap();
        write!(stream, "{head}Connection: close\r\n\r\n").unwrap();
        stream
    }

    pub fn raw(&self, head: &str, body: &[u8]) -> Answer {
        let mut stream = self.open(head);
        // A refusal may close the connection before the body is through.
        _ = stream.write_all(body);
        let mut all = Vec::new();
        _ = stream.read_to_end(&mut all);
        let end = all.windows(4).position(|bytes| bytes == b"\r\n\r\n").unwrap();
        let head = String::from_utf8_lossy(&all[..end]).into_owned();
        Answer { status: head[9..12].parse().unwrap(), head, body: all[end + 4..].into() }
    }

    pub fn head(&self, method: &str, route: &str, length: usize) -> String {
        let Self { host, secret, .. } = self;
        format!(
            "{method} /{secret}/{route} HTTP/1.1\r\nHost: {host}\r\nContent-Type: application/json\r\nContent-Length: {length}\r\n"
        )
    }

    pub fn send(&self, method: &str, route: &str, body: &[u8]) -> Answer {
        self.raw(&self.head(method, route, body.len()), body)
    }

    pub fn get(&self, route: &str) -> Answer {
        self.send("GET", route, b"")
    }

    pub fn upload(&self, name: &str, contents: &[u8]) -> Answer {
        self.send("PUT", &format!("upload?name={}", encoded(name)), contents)
    }

    pub fn ask(&self, action: Value) -> Answer {
        self.send("POST", "action", action.to_string().as_bytes())
    }

    /// Returns the study once all that the action started is done.
    pub fn act(&self, action: Value) -> Value {
        self.ask(action).json();
        self.study()
    }

    pub fn drop_files(&self, files: &[(&str, &[u8])]) -> Value {
        let uploads: Vec<Value> =
            files.iter().map(|(name, contents)| self.upload(name, contents).json()).collect();
        self.act(json!({"do": "add", "uploads": uploads}))
    }

    pub fn wait_for(&self, is_there: impl Fn(&Value) -> bool) -> Value {
        loop {
            let state = self.get("state").json();
            if is_there(&state) {
                return state["study"].clone();
            }
            std::thread::sleep(Duration::from_millis(10));
        }
    }

    pub fn study(&self) -> Value {
        self.wait_for(|state| state["pending"] == json!([]))
    }

    pub fn run(&self) -> Value {
        let study = self.act(json!({"do": "run"}));
        assert_eq!(study["fault"], Value::Null);
        study
    }

    /// A file of “Download all”.
    pub fn downloaded(&self, name: &str) -> String {
        let mut archive =
            zip::ZipArchive::new(std::io::Cursor::new(self.get("download?inputs=with").body)).unwrap();
        std::io::read_to_string(archive.by_name(&format!("simavg-result/{name}")).unwrap()).unwrap()
    }
}

impl Drop for Server {
    fn drop(&mut self) {
        self.should_stop.store(true, Ordering::Relaxed);
        _ = self.thread.take().unwrap().join();
    }
}

pub const ONE: &[u8] = b"node,item\na,1\nb,1\nb,2\nc,2\nc,3\nd,4\ne,4\ne,5\nf,5\n";
pub const TWO: &[u8] = b"node,item\na,x\nb,x\nc,x\nc,y\nd,z\ne,z\nf,z\nf,w\n";
