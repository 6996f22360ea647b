//! The checks before a handler, and the headers after it.

use super::extract::Shared;
use crate::{args::ServeArgs, client::Client, refusal::Refusal};
use axum::{
    extract::{Request, State},
    http::{HeaderMap, HeaderValue, Method, header, uri::Authority},
    middleware::Next,
    response::Response,
};
use backend_assets::CONTENT_SECURITY_POLICY;
use std::{
    net::IpAddr,
    time::{Duration, Instant},
};

/// On a response: other sites may show it in a frame.
#[derive(Clone, Copy)]
pub struct Embeddable;

/// Keeps another site from driving the server through a visitor's browser.
pub async fn check_site(
    State(app): Shared,
    request: Request,
    next: Next,
) -> Result<Response, Refusal> {
    check_host(&app.args, request.headers())?;
    check_origin(&app.args, request.headers())?;
    Ok(next.run(request).await)
}

/// A site can point its own name at this machine, but that name then shows in `Host`.
fn check_host(args: &ServeArgs, headers: &HeaderMap) -> Result<(), Refusal> {
    let takes_any_name = !args.on_loopback() && args.allow_host.is_empty();
    let is_ours = |host: &str| match host.trim_matches(['[', ']']).parse::<IpAddr>() {
        Ok(address) => address.is_loopback() || !args.on_loopback(),
        Err(_) => host.eq_ignore_ascii_case("localhost"),
    };
    let is_known = |host: Authority| is_ours(host.host()) || is_allowed(args, &host);
    if takes_any_name || host_of(headers).is_some_and(is_known) {
        return Ok(());
    }
    Err(Refusal::forbidden(
        "The Host header does not name this server. To serve a name, start with --allow-host NAME.",
    ))
}

fn check_origin(args: &ServeArgs, headers: &HeaderMap) -> Result<(), Refusal> {
    let Some(origin) = headers.get(header::ORIGIN) else { return Ok(()) };
    let site = origin.to_str().ok().and_then(|origin| {
        origin.strip_prefix("http://").or(origin.strip_prefix("https://"))?.parse().ok()
    });
    let is_ours = |site| is_allowed(args, &site) || host_of(headers) == Some(site);
    if site.is_some_and(is_ours) {
        return Ok(());
    }
    Err(Refusal::forbidden(
        "The Origin header names another site. Behind a proxy, start with --allow-host NAME.",
    ))
}

fn host_of(headers: &HeaderMap) -> Option<Authority> {
    headers.get(header::HOST)?.to_str().ok()?.parse().ok()
}

fn is_allowed(args: &ServeArgs, site: &Authority) -> bool {
    args.allow_host.iter().any(|allowed| allowed.eq_ignore_ascii_case(site.host()))
}

pub async fn limit_rate(
    State(app): Shared,
    client: Client,
    request: Request,
    next: Next,
) -> Result<Response, Refusal> {
    let (limits, now, address) = (&app.args.limits, Instant::now(), client.address);
    if [Method::POST, Method::PUT].contains(request.method()) {
        // The browser first, so that one stuck key does not use up a class's allowance.
        if client.id.is_some() {
            let refuse = too_fast("max-posts-per-client", limits.max_posts_per_client);
            app.posts_by_client.admit(client, now).map_err(refuse)?;
        }
        let refuse = too_fast("max-posts-per-address", limits.max_posts_per_address);
        app.posts_by_address.admit(address, now).map_err(refuse)?;
    } else {
        let refuse = too_fast("max-reads-per-address", limits.max_reads_per_address);
        app.reads_by_address.admit(address, now).map_err(refuse)?;
    }
    Ok(next.run(request).await)
}

fn too_fast(option: &'static str, most: usize) -> impl Fn(Duration) -> Refusal {
    move |wait| {
        let cause = format!("The request rate is above {most} a minute. Try again shortly");
        Refusal::too_many(option, cause, wait)
    }
}

pub async fn add_security_headers(mut response: Response) -> Response {
    let embeddable = response.extensions().get::<Embeddable>().is_some();
    let headers = response.headers_mut();
    let ancestors = if embeddable { "" } else { "; frame-ancestors 'none'" };
    let policy = HeaderValue::try_from(format!("{CONTENT_SECURITY_POLICY}{ancestors}"));
    headers.insert(header::CONTENT_SECURITY_POLICY, policy.expect("the policy is plain ASCII"));
    let mut by_default = |name: &'static str, value| {
        headers.entry(name).or_insert(HeaderValue::from_static(value));
    };
    by_default("cache-control", "no-store");
    by_default("x-content-type-options", "nosniff");
    // With `no-referrer`, a browser may send `Origin: null` on the page's own requests.
    by_default("referrer-policy", "same-origin");
    by_default("cross-origin-opener-policy", "same-origin");
    by_default("permissions-policy", "camera=(), geolocation=(), microphone=()");
    if !embeddable {
        by_default("x-frame-options", "DENY");
        by_default("cross-origin-resource-policy", "same-origin");
    }
    response
}
