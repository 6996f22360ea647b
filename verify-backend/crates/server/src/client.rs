//! Who sent a request, as far as turns and limits need to know.

use std::net::IpAddr;

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Client {
    pub address: IpAddr,
    /// What a browser calls itself. It can be forged, and scripts have none.
    pub id: Option<String>,
}
