//! Why a request was not carried out, in words for the page.

use axum::http::StatusCode;
use axum::response::{IntoResponse, Response};

#[derive(Debug)]
pub(crate) struct Refusal {
    pub(crate) status: StatusCode,
    pub(crate) text: String,
}

impl Refusal {
    pub(crate) fn new(text: impl Into<String>) -> Self {
        Self { status: StatusCode::BAD_REQUEST, text: text.into() }
    }

    pub(crate) fn with_status(self, status: StatusCode) -> Self {
        Self { status, ..self }
    }

    pub(crate) fn not_found() -> Self {
        Self::new("There is nothing at this address.").with_status(StatusCode::NOT_FOUND)
    }
}

impl From<simavg_job::Error> for Refusal {
    fn from(cause: simavg_job::Error) -> Self {
        Self::new(simavg_job::respell(&cause.to_string(), crate::controls::as_control))
    }
}

impl From<std::io::Error> for Refusal {
    fn from(cause: std::io::Error) -> Self {
        Self::new(format!("A file could not be kept: {cause}. Check that the disk has room."))
            .with_status(StatusCode::INTERNAL_SERVER_ERROR)
    }
}

impl IntoResponse for Refusal {
    fn into_response(self) -> Response {
        (self.status, self.text).into_response()
    }
}
