//! Who may ask, and what a browser may do with the answer.
//!
//! Any web site can make its visitor's browser call 127.0.0.1, and any user of this computer can call it too. So a request
//! needs the secret, a local `Host`, which a site's own name for 127.0.0.1 is not, and no foreign `Origin`.

use std::io;
use std::sync::Arc;

use axum::extract::{Request, State};
use axum::http::{HeaderName, HeaderValue, StatusCode, header};
use axum::middleware::Next;
use axum::response::{IntoResponse, Redirect, Response};

use crate::study::Shared;

const POLICY_OF_PAGE: &str = "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self' data:; \
    connect-src 'self'; frame-src 'self' blob:; base-uri 'none'; form-action 'none'; frame-ancestors 'none'";

/// A route may set any of these otherwise.
const HEADERS: [(&str, &str); 6] = [
    ("content-security-policy", POLICY_OF_PAGE),
    ("referrer-policy", "no-referrer"),
    ("x-content-type-options", "nosniff"),
    ("cross-origin-resource-policy", "same-origin"),
    ("cross-origin-opener-policy", "same-origin"),
    ("cache-control", "no-store"),
];

/// 128 random bits as text.
pub(crate) fn new_secret() -> io::Result<String> {
    let mut bytes = [0; 16];
    getrandom::fill(&mut bytes).map_err(|cause| io::Error::other(cause.to_string()))?;
    Ok(format!("{:032x}", u128::from_le_bytes(bytes)))
}

/// A report, with the policy under which its own script runs and no other.
pub(crate) fn framed_report(html: &str) -> io::Result<Response> {
    let nonce = new_secret()?;
    let html = match html.rsplit_once("<script>") {
        Some((before, script)) => format!("{before}<script nonce=\"{nonce}\">{script}"),
        None => html.into(),
    };
    let policy = format!(
        "default-src 'none'; script-src 'nonce-{nonce}'; style-src 'unsafe-inline'; img-src data:; base-uri 'none'; \
         form-action 'none'; frame-ancestors 'self'"
    );
    Ok(([(header::CONTENT_SECURITY_POLICY, policy)], axum::response::Html(html)).into_response())
}

pub(crate) async fn guard(State(shared): State<Arc<Shared>>, request: Request, next: Next) -> Response {
    let path = request.uri().path().strip_prefix('/').unwrap_or_default();
    let secret = path.split('/').next().unwrap_or_default();
    let mut response = if !is_local(&request) || !is_same(secret, &shared.secret) {
        (StatusCode::FORBIDDEN, "Open the whole address that simavg printed when it started.").into_response()
    } else if path == secret {
        // The page's own addresses are relative to the last slash.
        Redirect::temporary(&format!("/{secret}/")).into_response()
    } else {
        next.run(request).await
    };
    for (name, value) in HEADERS {
        response
            .headers_mut()
            .entry(HeaderName::from_static(name))
            .or_insert(HeaderValue::from_static(value));
    }
    response
}

/// The port may be any, since a tunnel can change it.
fn is_local(request: &Request) -> bool {
    let headers = request.headers();
    let hosts: Vec<_> = headers.get_all(header::HOST).iter().map(HeaderValue::to_str).collect();
    let [Ok(host)] = hosts[..] else { return false };
    let (name, port) = host.split_once(':').unwrap_or((host, "80"));
    let own_origin = format!("http://{host}");
    ["127.0.0.1", "localhost"].contains(&name)
        && port.parse::<u16>().is_ok()
        && headers.get_all(header::ORIGIN).iter().all(|origin| *origin == own_origin)
}

/// It takes the same time wherever the two differ.
fn is_same(given: &str, secret: &str) -> bool {
    let differing_bits = given.bytes().zip(secret.bytes()).fold(0, |bits, (a, b)| bits | (a ^ b));
    given.len() == secret.len() && std::hint::black_box(differing_bits) == 0
}
