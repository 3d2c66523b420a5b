struct Sock {
    holes: u32,
}

fn count_holes(socks: &[Sock]) -> u32 {
    let mut holes = 0;
    for sock in socks {
        holes += sock.holes.min(9;
    }
    holes
}
