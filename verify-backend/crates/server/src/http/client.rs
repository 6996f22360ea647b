//! Who a request is from, for turns and limits.

use crate::{app::App, client::Client, refusal::Refusal};
use axum::{
    extract::{ConnectInfo, FromRequestParts},
    http::{HeaderMap, request::Parts},
};
use mutator_model::api::CLIENT_HEADER;
use std::{
    net::{IpAddr, Ipv6Addr, SocketAddr},
    sync::Arc,
};

const LONGEST_ID: usize = 64;

impl FromRequestParts<Arc<App>> for Client {
    type Rejection = Refusal;

    async fn from_request_parts(parts: &mut Parts, app: &Arc<App>) -> Result<Self, Refusal> {
        let unknown = || Refusal::internal("The connection has no address.");
        let ConnectInfo::<SocketAddr>(peer) = parts.extensions.get().ok_or_else(unknown)?;
        let address = origin_of(peer.ip(), &parts.headers, &app.args.trusted_proxy);
        let id = parts.headers.get(CLIENT_HEADER).and_then(|id| id.to_str().ok());
        let id = id.filter(|id| !id.is_empty()).map(|id| id.chars().take(LONGEST_ID).collect());
        Ok(Self { address: network_of(address), id })
    }
}

/// The nearest hop that is not a proxy of ours. Anything before it is the client's own claim.
fn origin_of(peer: IpAddr, headers: &HeaderMap, proxies: &[IpAddr]) -> IpAddr {
    let lines = headers.get_all("x-forwarded-for").iter();
    let mut hops = lines.flat_map(|line| line.as_bytes().split(|&byte| byte == b','));
    let mut address = peer.to_canonical();
    while proxies.contains(&address) {
        let Some(hop) = hops.next_back().and_then(parse_hop) else { break };
        address = hop.to_canonical();
    }
    address
}

fn parse_hop(hop: &[u8]) -> Option<IpAddr> {
    let hop = std::str::from_utf8(hop).ok()?.trim();
    hop.parse().ok().or_else(|| Some(hop.parse::<SocketAddr>().ok()?.ip()))
}

/// One IPv6 machine can use every address of its /64.
fn network_of(address: IpAddr) -> IpAddr {
    match address {
        IpAddr::V4(_) => address,
        IpAddr::V6(address) => Ipv6Addr::from_bits(address.to_bits() >> 64 << 64).into(),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn ip(text: &str) -> IpAddr {
        text.parse().unwrap()
    }

    #[test]
    fn only_a_trusted_proxy_may_name_the_client() {
        let mut headers = HeaderMap::new();
        headers.append("x-forwarded-for", "192.0.2.66".parse().unwrap());
        headers.append("x-forwarded-for", "192.0.2.67, 192.0.2.7:4711".parse().unwrap());
        let proxies = [ip("127.0.0.1")];
        assert_eq!(origin_of(ip("::ffff:127.0.0.1"), &headers, &proxies), ip("192.0.2.7"));
        assert_eq!(origin_of(ip("192.0.2.9"), &headers, &proxies), ip("192.0.2.9"));
        assert_eq!(origin_of(ip("127.0.0.1"), &HeaderMap::new(), &proxies), ip("127.0.0.1"));
    }

    #[test]
    fn an_ipv6_network_is_one_address() {
        assert_eq!(network_of(ip("2001:db8:0:1:a:b:c:d")), ip("2001:db8:0:1::"));
    }
}
