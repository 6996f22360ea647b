//! The page's HTML, and its files as they were compressed at build time.

use super::{
    extract::{Id, Shared},
    guard::Embeddable,
};
use crate::{app::App, blocking::blocking, refusal::Refusal};
use axum::{
    Extension,
    body::Bytes,
    extract::State,
    http::{HeaderMap, HeaderName, Method, StatusCode, Uri, header},
    response::{Html, IntoResponse, Response},
};
use backend_assets::Asset;
use parking_lot::Mutex;
use std::collections::BTreeMap;

const FOR_EVER: &str = "public, max-age=31536000, immutable";

/// Files unpacked for clients that take no compression, so that each is in memory only once.
static UNPACKED: Mutex<BTreeMap<&str, Bytes>> = Mutex::new(BTreeMap::new());

pub async fn home(State(app): Shared) -> Response {
    shell(&app, StatusCode::OK)
}

/// A missing share gets the page too, which says so and still offers the editor.
pub async fn share(State(app): Shared, Id(key): Id) -> Result<Response, Refusal> {
    blocking(move || {
        let found = app.store.contains(&key)?;
        Ok(shell(&app, if found { StatusCode::OK } else { StatusCode::NOT_FOUND }))
    })
    .await
}

pub async fn embed(app: Shared) -> impl IntoResponse {
    (Extension(Embeddable), home(app).await)
}

pub async fn embedded_share(app: Shared, key: Id) -> impl IntoResponse {
    (Extension(Embeddable), share(app, key).await)
}

fn shell(app: &App, status: StatusCode) -> Response {
    let html = Html(backend_assets::shell(&app.args.path_prefix));
    (status, [(header::CACHE_CONTROL, "no-cache")], html).into_response()
}

pub async fn asset(
    State(app): Shared,
    method: Method,
    uri: Uri,
    headers: HeaderMap,
) -> Result<Response, Refusal> {
    let prefix = &app.args.path_prefix;
    let path = uri.path().strip_prefix(prefix).filter(|_| method.is_safe());
    let missing = || Refusal::not_found(format!("Nothing is here. The page is at {prefix}/"));
    send(path.and_then(backend_assets::get).ok_or_else(missing)?, &headers).await
}

async fn send(asset: Asset, request: &HeaderMap) -> Result<Response, Refusal> {
    let packed = [("br", asset.brotli), ("gzip", asset.gzip)];
    let packed = packed.into_iter().find(|(coding, _)| accepts(request, coding));
    let coding = packed.map_or("identity", |(coding, _)| coding);
    let etag = format!("\"{}-{coding}\"", asset.etag.trim_matches('"'));
    let is_cached = list(request, header::IF_NONE_MATCH)
        .any(|known| known == "*" || known.trim_start_matches("W/") == etag);
    let caching = [
        (header::ETAG, etag.as_str()),
        (header::CACHE_CONTROL, FOR_EVER),
        (header::VARY, "Accept-Encoding"),
    ];
    if is_cached {
        return Ok((StatusCode::NOT_MODIFIED, caching, ()).into_response());
    }
    let bytes = match packed {
        Some((_, bytes)) => Bytes::from_static(bytes),
        None => blocking(move || Ok(unpacked(asset))).await?,
    };
    let encoding = packed.map(|_| [(header::CONTENT_ENCODING, coding)]);
    Ok((caching, encoding, [(header::CONTENT_TYPE, asset.content_type)], bytes).into_response())
}

fn unpacked(asset: Asset) -> Bytes {
    UNPACKED.lock().entry(asset.path).or_insert_with(|| asset.identity().into()).clone()
}

fn accepts(request: &HeaderMap, coding: &str) -> bool {
    list(request, header::ACCEPT_ENCODING).any(|offer| {
        let (name, weight) = offer.split_once(';').unwrap_or((offer, ""));
        let weight = weight.trim().strip_prefix("q=").and_then(|q| q.parse::<f32>().ok());
        name.trim().eq_ignore_ascii_case(coding) && weight.is_none_or(|weight| weight > 0.0)
    })
}

fn list(headers: &HeaderMap, name: HeaderName) -> impl Iterator<Item = &str> {
    let lines = headers.get_all(name).into_iter().filter_map(|line| line.to_str().ok());
    lines.flat_map(|line| line.split(',')).map(str::trim)
}

#[cfg(test)]
mod tests {
    use super::*;

    const ASSET: Asset = Asset {
        path: "a.js",
        content_type: "text/javascript",
        etag: "\"1\"",
        brotli: b"as brotli",
        // "a", as gzip.
        gzip: b"\x1f\x8b\x08\0\0\0\0\0\0\x03\x4b\x04\0\x43\xbe\xb7\xe8\x01\0\0\0",
    };

    async fn get(accepted: &str, cached: &str) -> (u16, Option<String>, Bytes) {
        let mut headers = HeaderMap::new();
        headers.insert(header::ACCEPT_ENCODING, accepted.parse().unwrap());
        headers.insert(header::IF_NONE_MATCH, cached.parse().unwrap());
        let (head, body) = send(ASSET, &headers).await.unwrap().into_parts();
        let coding = list(&head.headers, header::CONTENT_ENCODING).next().map(str::to_owned);
        (head.status.as_u16(), coding, axum::body::to_bytes(body, 99).await.unwrap())
    }

    #[tokio::test]
    async fn the_smallest_accepted_form_is_sent() {
        assert_eq!(get("gzip, br", "").await, (200, Some("br".into()), ASSET.brotli.into()));
        assert_eq!(get("br;q=0, GZIP", "").await, (200, Some("gzip".into()), ASSET.gzip.into()));
        assert_eq!(get("", "").await, (200, None, "a".into()));
    }

    #[tokio::test]
    async fn each_form_has_its_own_etag() {
        assert_eq!(get("br", "\"0\", W/\"1-br\"").await, (304, None, Bytes::new()));
        assert_eq!(get("gzip", "\"1-br\"").await.0, 200);
    }
}
