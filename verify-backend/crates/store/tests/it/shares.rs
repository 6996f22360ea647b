use crate::{NO_QUOTA, body_of, files_hold, large_body, new_store};
use backend_store::{Store, StoreError};

#[test]
fn the_key_is_a_hash_of_the_content() {
    let (_folder, store) = new_store();
    assert_eq!(store.put("abc", NO_QUOTA).unwrap(), "ba7816bf8f01cfea414140de5dae2223");
    assert_eq!(store.put("abc", NO_QUOTA).unwrap(), "ba7816bf8f01cfea414140de5dae2223");
}

#[test]
fn any_text_comes_back_as_it_went_in() {
    let (_folder, store) = new_store();
    for body in ["", "'); DROP TABLE shares; --", "é😀\r\n\0after"] {
        let key = store.put(body, NO_QUOTA).unwrap();
        assert_eq!(body_of(&store, &key).as_deref(), Some(body));
    }
    assert_eq!(body_of(&store, "' OR 1 = 1 --"), None);
}

#[test]
fn the_quota_refuses_new_shares_until_one_is_removed() {
    let (_folder, store) = new_store();
    let quota = store.used_bytes().unwrap() + 30_000;
    let key = store.put(&large_body(1), quota).unwrap();
    assert!(matches!(store.put(&large_body(2), quota), Err(StoreError::OverQuota { .. })));
    assert_eq!(store.put(&large_body(1), quota).unwrap(), key);
    assert!(store.remove(&key).unwrap());
    store.put(&large_body(2), quota).unwrap();
}

#[test]
fn a_removed_share_leaves_no_text_in_the_files() {
    let (folder, server) = new_store();
    let kept = server.put("kept", NO_QUOTA).unwrap();
    let key = server.put("a student's home address", NO_QUOTA).unwrap();
    let operator = Store::open_existing(folder.path()).unwrap();
    assert!(operator.remove(&key).unwrap());
    assert!(!operator.remove(&key).unwrap());
    assert!(!server.contains(&key).unwrap() && server.contains(&kept).unwrap());
    assert!(!files_hold(folder.path(), "home address"));
}
