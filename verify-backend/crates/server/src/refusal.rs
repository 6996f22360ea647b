//! An answer other than the one asked for: a status, and JSON that names the cause.

use axum::{
    Json,
    http::{StatusCode, header::RETRY_AFTER},
    response::{IntoResponse, Response},
};
use backend_store::StoreError;
use mutator_model::api::ApiError;
use std::{fmt, time::Duration};

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Refusal {
    status: StatusCode,
    code: &'static str,
    message: String,
    limit: Option<&'static str>,
    line: Option<usize>,
    retry_after: Option<Duration>,
}

/// On a response: the limit that the request passed.
#[derive(Clone, Copy)]
pub struct PassedLimit(pub &'static str);

impl Refusal {
    pub fn new(status: StatusCode, code: &'static str, message: impl Into<String>) -> Self {
        Self { status, code, message: message.into(), limit: None, line: None, retry_after: None }
    }

    pub fn bad_request(message: impl Into<String>) -> Self {
        Self::new(StatusCode::BAD_REQUEST, "bad_request", message)
    }

    /// The request is well formed, but the server will not run it.
    pub fn refused(message: impl Into<String>) -> Self {
        Self::new(StatusCode::UNPROCESSABLE_ENTITY, "refused", message)
    }

    pub fn forbidden(message: impl Into<String>) -> Self {
        Self::new(StatusCode::FORBIDDEN, "forbidden", message)
    }

    pub fn not_found(message: impl Into<String>) -> Self {
        Self::new(StatusCode::NOT_FOUND, "not_found", message)
    }

    pub fn unavailable(code: &'static str, message: impl Into<String>) -> Self {
        Self::new(StatusCode::SERVICE_UNAVAILABLE, code, message)
    }

    pub fn internal(message: impl Into<String>) -> Self {
        Self::new(StatusCode::INTERNAL_SERVER_ERROR, "internal", message)
    }

    pub fn damaged(what: &str) -> Self {
        Self::internal(format!(
            "The stored {what} is damaged. The server's operator can restore it from a backup."
        ))
    }

    /// For a limit that no option sets.
    pub fn slow_down(message: &str, wait: Duration) -> Self {
        Self {
            retry_after: Some(wait),
            ..Self::new(StatusCode::TOO_MANY_REQUESTS, "limit", message)
        }
    }

    pub fn too_large(option: &'static str, cause: impl fmt::Display) -> Self {
        Self::limit(StatusCode::PAYLOAD_TOO_LARGE, option, cause)
    }

    pub fn too_complex(option: &'static str, cause: impl fmt::Display) -> Self {
        Self::limit(StatusCode::UNPROCESSABLE_ENTITY, option, cause)
    }

    pub fn too_many(option: &'static str, cause: impl fmt::Display, wait: Duration) -> Self {
        Self {
            retry_after: Some(wait),
            ..Self::limit(StatusCode::TOO_MANY_REQUESTS, option, cause)
        }
    }

    fn limit(status: StatusCode, option: &'static str, cause: impl fmt::Display) -> Self {
        let message = format!("{cause} (limit: --{option}).");
        Self { limit: Some(option), ..Self::new(status, "limit", message) }
    }

    pub fn at_line(self, line: usize) -> Self {
        Self { line: Some(line), ..self }
    }

    /// Says which part of the request the cause lies in.
    pub fn within(self, part: impl fmt::Display) -> Self {
        Self { message: format!("{part}: {}", self.message), ..self }
    }
}

pub fn to_json(value: &impl serde::Serialize) -> Result<String, Refusal> {
    serde_json::to_string(value).map_err(|error| Refusal::internal(error.to_string()))
}

impl fmt::Display for Refusal {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.line {
            Some(line) => write!(out, "Line {line}: {}", self.message),
            None => out.write_str(&self.message),
        }
    }
}

impl IntoResponse for Refusal {
    fn into_response(self) -> Response {
        let body = ApiError {
            error: self.code.to_owned(),
            message: self.to_string(),
            limit: self.limit.map(str::to_owned),
            line: self.line,
        };
        let retry_after = self.retry_after.map(|wait| [(RETRY_AFTER, wait.as_secs() + 1)]);
        let limit = self.limit.map(|limit| axum::Extension(PassedLimit(limit)));
        (self.status, retry_after, limit, Json(body)).into_response()
    }
}

impl From<StoreError> for Refusal {
    fn from(error: StoreError) -> Self {
        if !matches!(error, StoreError::Erased) {
            tracing::error!(%error, "the store refused a request");
        }
        match error {
            StoreError::Erased => {
                Self::not_found("That class, student or exercise has been erased.")
            }
            StoreError::OverQuota { quota } => Self::too_large(
                "max-stored-bytes",
                format_args!(
                    "This was not stored: the server keeps at most {quota} bytes of shares and classes. \
                     Existing links still work"
                ),
            ),
            StoreError::DiskFull => Self::new(
                StatusCode::INSUFFICIENT_STORAGE,
                "disk_full",
                "This was not stored: the server's disk is full. Existing links still work.",
            ),
            _ => Self::internal("The store failed. The server's log says why."),
        }
    }
}
