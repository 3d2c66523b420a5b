interface User {
  name: string;
  roles: Array<string;
}
