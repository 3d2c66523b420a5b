import java.util.List;

record Sock(String colour, int holes) {
    static int countHoles(List<Sock> socks) {
        int holes = 0;
        for (Sock sock : socks) {
            holes += Math.max(sock.holes(), 0;
        }
        return holes;
    }
}
