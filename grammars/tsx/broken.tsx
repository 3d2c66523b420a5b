export function Greeting({ name }: { name: string }) {
  return (
    <p>
      Hello, <b>{name}</i>
    </p>
  );
}
