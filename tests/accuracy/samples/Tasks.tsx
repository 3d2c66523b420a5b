import { useMemo, useState } from "react";
import { Badge } from "./Badge";

interface Task {
  id: number;
  title: string;
  done: boolean;
}

type Props = {
  tasks: Task[];
  onToggle: (id: number) => void;
};

function matches(task: Task, query: string): boolean {
  return task.title.toLowerCase().includes(query.toLowerCase());
}

export default function Tasks({ tasks, onToggle }: Props) {
  const [query, setQuery] = useState<string>("");
  const shown = useMemo(() => {
    return tasks.filter((task) => matches(task, query));
  }, [tasks, query]);

  if (tasks.length === 0) {
    return <p className="empty">Nothing to do</p>;
  }

  return (
    <section>
      <input value={query} onChange={(event) => setQuery(event.target.value)} />
      <ul style={{ margin: 0, padding: 4 }}>
        {shown.map((task) => (
          <li key={task.id} onClick={() => onToggle(task.id)}>
            {task.title}
            {task.done && <Badge tone="green" />}
          </li>
        ))}
      </ul>
    </section>
  );
}
